"""Cross-sections: the families of shapes, their properties, and the catalogues of profiles."""
