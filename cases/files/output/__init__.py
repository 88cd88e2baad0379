"""The one way in which Bondline writes files: `guard` refuses a harmful path, and `writing` replaces files whole."""
