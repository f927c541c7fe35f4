"""`python -m dynpy` is the `dynpy` command."""

import sys

from dynpy.cli import main

sys.exit(main())
