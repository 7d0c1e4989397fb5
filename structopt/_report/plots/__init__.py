"""The pictures of a report, a module for each kind. `_report/pictures.py` chooses which of them a result gets."""
