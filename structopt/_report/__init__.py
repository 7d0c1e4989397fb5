"""What a result is shown as: tables, a workbook, pictures and a page."""
