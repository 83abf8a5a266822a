"""Results as a page, a workbook or plain tables."""
