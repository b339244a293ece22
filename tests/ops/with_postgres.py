"""Run a command against a PostgreSQL cluster of its own: `python -m tests.ops.with_postgres make test`."""

import os
import subprocess
import sys

from tests.ops.servers import Postgres

if __name__ == "__main__":
    with Postgres("fsync=off") as postgres:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.new_database()}))
