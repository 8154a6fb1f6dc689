#!/usr/bin/env bash
# The Python package works away from the checkout, from a wheel and from a git URL: python.sh BUILD_DIR
set -euo pipefail
PATH=$1/bin:$PATH
source=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# A repository of the files as they are, committed or not.
git init --quiet repository
cp -r "$source"/{pyproject.toml,LICENSE,docs,scripts} repository
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message "The package"
/usr/bin/python3 -m build --wheel --no-isolation --outdir wheels repository >/dev/null 2>&1

/usr/bin/python3 -m venv --system-site-packages environment
for origin in "git+file://$work/repository" wheels/attensim-*-py3-none-any.whl; do
  environment/bin/pip install --quiet --no-index --no-build-isolation --ignore-installed --no-deps "$origin"
  environment/bin/python "$source/docs/python-example.py"
  test -f environment/lib/python3*/site-packages/attensim/py.typed
  [[ $origin == *.whl ]] || environment/bin/pip uninstall --quiet --yes attensim
done
environment/bin/python "$source/tests/python/test_package.py"
