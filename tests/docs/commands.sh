#!/bin/sh
# Runs a page's sh blocks as they are written, in a temporary folder that holds the example data.
# usage: commands.sh PAGE PROJECT_ROOT FOLDER_OF_TOOLS
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/examples"
cp -R "$2/examples/data" "$work/examples/"
awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$1" >"$work/commands"
test -s "$work/commands"

PATH=$(cd "$3" && pwd):$PATH
# Open MPI keeps its own allocations to the end, and must be told of a root user or few cores.
export ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader
export SLURM_CPUS_PER_TASK=1  # Slurm would set this for a batch script
cd "$work"
sh -ex commands </dev/null
