#!/bin/sh
# Print the path of a Python that Mesa 3.5 installs on, which is 3.12 or later.
# As a last resort, micromamba installs one in the folder that is given as the argument.
set -eu

suits() {  # it must really run: pyenv puts commands on the path for versions that are not in use
    "$1" -c 'import ensurepip, sys; assert sys.version_info >= (3, 12); print(sys.executable)' 2>/dev/null
}

if [ -n "${MESA_PYTHON:-}" ]; then
    suits "$MESA_PYTHON" && exit
    echo "MESA_PYTHON is $MESA_PYTHON, which is not a working Python 3.12 or later with pip." >&2
    exit 1
fi

for python in python3.12 python3.13 python3.14 python3 \
    "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.*/bin/python "$1/bin/python"; do
    suits "$python" && exit
done

if command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$1" --override-channels --channel conda-forge python=3.12 >&2 &&
        suits "$1/bin/python" && exit
fi

echo "Mesa 3.5 needs Python 3.12 or later. Install that or micromamba, or set MESA_PYTHON to its path." >&2
exit 1
