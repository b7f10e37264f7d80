#!/bin/sh
# Rewrites the tables at the end of docs/scenario.md from the program's own list of keys.
set -eu
page=docs/scenario.md
{
  sed '/^<!-- Written by/q' $page
  echo
  build/bin/quesat keys
} >build/scenario.md
mv build/scenario.md $page
