"""The twins, in a subpackage for each family of cases."""
