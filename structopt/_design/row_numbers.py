"""The numbers by which the analysis knows the rows of a model's tables, and its cases."""

from structopt._model.model import Model, case_table_of

# By table, the number of the row that has each id.
RowNumbers = dict[str, dict[str, int]]


def number_rows(model: Model) -> RowNumbers:
    """Besides the tables, it has "load cases", and "cases": the load cases followed by the combinations."""
    ids = {}
    for table in ("materials", "sections", "nodes", "elements"):
        ids[table] = [row.id for row in getattr(model, table)]
    cases = case_table_of(model)
    ids["load cases"] = cases.load_cases
    ids["cases"] = cases.ids
    return {table: {name: number for number, name in enumerate(names)} for table, names in ids.items()}
