"""What the formats of other programs share: reading their models, writing them back, and exporting ours."""
