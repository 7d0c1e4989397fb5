"""What does stiffness cost? Design the ten-bar truss for several displacement limits."""

import structopt

data = structopt.load("ten_bar").to_dict()
displacement_limit = next(limit for limit in data["limits"] if limit["type"] == "displacement")
for allowed in (2, 3, 4, 8):
    displacement_limit["max"] = allowed
    result = structopt.design(structopt.Model.model_validate(data))
    print(f"{allowed} in: {result.status}, {result.mass:.2f} lb")
