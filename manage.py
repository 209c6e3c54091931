#!/usr/bin/env python
from maintenance.operations.cli import main

if __name__ == "__main__":
    main()
