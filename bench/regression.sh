#!/usr/bin/env bash
# The first run saves a baseline under .benchmarks/; later runs fail if a benchmark has become a fifth slower.
set -euo pipefail
cd "$(dirname "$0")/.."
if compgen -G '.benchmarks/*/*_baseline.json' > /dev/null; then
    exec python -m pytest bench --benchmark-compare='*_baseline' --benchmark-compare-fail=min:20% "$@"
fi
exec python -m pytest bench --benchmark-save=baseline "$@"
