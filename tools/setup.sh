# shellcheck shell=bash
# Sourced by tools/demo, tools/test and tools/install: installs what is missing, on Debian and Ubuntu.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

# What python-sane and systemd-python are built against, and what they load.
# shellcheck disable=SC2034
station_packages=(gcc libc6-dev pkg-config python3-dev libsane-dev libsystemd-dev libusb-1.0-0)

say() { printf '==> %s\n' "$*" >&2; }

fail() {
    printf '%s: %s\n' "$0" "$*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        fail "there is no sudo here; run this as root, then try again: $*"
    fi
}

need_packages() {
    if ! command -v apt-get >/dev/null; then
        say "This is not Debian or Ubuntu. If a step fails, install the equivalents of: $*"
        return
    fi
    local package missing=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "Installing ${missing[*]}"
    # One broken third-party source fails the update, though the packages that we need may be there.
    as_root apt-get -qq update || true
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq -y -o DPkg::Lock::Timeout=300 --no-install-recommends install "${missing[@]}" >/dev/null
}

# Prints the first Python that is new enough and can make environments.
find_python() {
    local python
    for python in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11}; do
        if "$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    return 1
}

need_venv() {
    "$venv/bin/python" -c 'import pip' 2>/dev/null && return
    find_python >/dev/null || need_packages python3 python3-venv ca-certificates
    # Ubuntu 22.04's own Python is 3.10, but it offers 3.11 too.
    if ! find_python >/dev/null && apt-cache show python3.11-venv >/dev/null 2>&1; then
        need_packages python3.11-venv python3.11-dev
    fi
    local python
    python=$(find_python) || fail "Python 3.11 or later is needed; install one, and name it in the variable PYTHON"
    say "Making $venv"
    "$python" -m venv "$venv"
}

# Runs `pip install` with these arguments, unless that was done since the project's needs or place last changed.
need_python_packages() {
    need_venv
    local stamp
    stamp=$venv/.installed-$({ echo "$root $*" && cat "$root/pyproject.toml"; } | sha256sum | cut -c 1-16)
    [ -e "$stamp" ] && return
    say "Installing Python packages"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "$@"
    # Installing a wheel would do this too. It counts where Python may not write its own bytecode.
    "$venv/bin/python" -m compileall -q "$root"/{daemon,drivers,engine} || true
    touch "$stamp"
}
