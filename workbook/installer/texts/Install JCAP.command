#!/bin/sh
# Brings a private Python, and leaves the rest to files/install.py.
here=$(cd "$(dirname "$0")" && pwd)
home="$HOME/Library/Application Support/JCAP"
export UV_PYTHON_INSTALL_DIR="$home/python" UV_CACHE_DIR="$home/downloads/python"
export UV_CONFIG_FILE="$here/Network settings.txt"
if [ -d "$here/files/python" ]; then export UV_PYTHON_CACHE_DIR="$here/files/python"; fi

if [ ! -f "$here/files/uv-$(uname -m)" ]; then
    echo "Nothing was installed, because the rest of the zip is not beside this file."
    echo "Double-click the zip. Then double-click Install JCAP in the new folder."
    exit 1
fi
# A fresh copy runs whatever unpacked the zip, and macOS does not ask about it a second time.
if ! { mkdir -p "$home" && rm -f "$home/uv" && cat "$here/files/uv-$(uname -m)" > "$home/uv" &&
    chmod +x "$home/uv" && "$home/uv" --version > /dev/null; }; then
    echo "Nothing was installed, because the installer's program could not be run in $home."
    echo "JCAP needs macOS 13 or later. On a company's computer, ask IT to allow that program."
    exit 1
fi

echo "Step 1 of 4: getting a Python for JCAP alone."
if ! "$home/uv" python install --no-bin @PYTHON@; then
    echo
    cat "$here/files/no-download.txt"
    exit 1
fi
python=$("$home/uv" python find --system --managed-python --no-project @PYTHON@) &&
    "$python" -I -u "$here/files/install.py" "$home" "$home/uv"
