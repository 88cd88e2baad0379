"""Any damage in a real panel, patched or not: cracks at edges and holes, stop-drills, and cavities that bend."""
