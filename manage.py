#!/usr/bin/env python
"""The tallywood command, under the name that Django's tools look for."""

import sys

from registry.site.cli import main

if __name__ == "__main__":
    sys.exit(main())
