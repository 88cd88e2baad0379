"""The yield stresses, strengths, failure strains and toughnesses of a case, held against a solver's results."""
