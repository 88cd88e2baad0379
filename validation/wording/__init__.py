"""Text that the terminal, the report and the generated docs share."""
