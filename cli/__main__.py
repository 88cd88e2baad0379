"""`python -m bondline.cli`."""

from .commands import main

if __name__ == "__main__":
    main()
