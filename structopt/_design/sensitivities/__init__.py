"""The derivatives of the objective and of the constraints, by complex step."""
