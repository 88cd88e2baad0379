"""The kinds of case, with the keys that each takes and the rules that they obey."""
