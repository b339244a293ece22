#!/usr/bin/env python3
"""The same command as `fairseat`."""

from allocation.site.cli import main

if __name__ == "__main__":
    main()
