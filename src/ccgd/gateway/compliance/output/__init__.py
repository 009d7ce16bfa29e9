"""A report as JSON, a terminal table, a workbook or a page, in Spanish or English."""
