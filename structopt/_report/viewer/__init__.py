"""The data of the interactive view, which the scripts in templates/viewer draw."""
