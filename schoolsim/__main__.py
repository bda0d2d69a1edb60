"""Lets ``python -m schoolsim`` stand for the command."""

from schoolsim.cli.main import main

if __name__ == "__main__":
    main()
