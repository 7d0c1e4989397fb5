"""Models as workbooks. The sheets and their columns are derived from the schema."""
