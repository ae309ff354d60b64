# Sourced by the other scripts: moves to the project's root, and installs what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
[ -d "$HOME/.cargo/bin" ] && PATH="$PATH:$HOME/.cargo/bin"
target=${CARGO_TARGET_DIR:-target}

BUILD_PACKAGES=(build-essential pkg-config ca-certificates libwebkit2gtk-4.1-dev librsvg2-dev libxdo-dev libdbus-1-dev)
WINDOW_TEST_PACKAGES=(webkit2gtk-driver xvfb xauth openbox wmctrl xdotool dbus gnome-keyring fonts-noto-core weston libglib2.0-bin sqlite3)

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

is_linux() { [ "$(uname -s)" = Linux ]; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs those of the given Debian packages that are missing. Returns 1 where there is no apt.
apt_install() {
  command -v apt-get >/dev/null || return 1
  local package missing=()
  for package; do
    dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  echo "Installing missing system packages: ${missing[*]}" >&2
  as_root apt-get update -qq >&2 &&
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2 ||
    fail "The packages could not be installed. Install them yourself, then run this again."
}

need_build_tools() {
  command -v cargo >/dev/null || fail "Rust 1.95 or later is needed. Install it with rustup, then run this again."
  is_linux || return 0
  apt_install "${BUILD_PACKAGES[@]}" || pkg-config --exists webkit2gtk-4.1 dbus-1 2>/dev/null || fail \
    "A C compiler, pkg-config and the development files of WebKitGTK 4.1, librsvg, libxdo and D-Bus are needed:" \
    "  Fedora:   sudo dnf install gcc pkgconf webkit2gtk4.1-devel librsvg2-devel libxdo-devel dbus-devel" \
    "  Arch:     sudo pacman -S --needed base-devel webkit2gtk-4.1 librsvg xdotool dbus" \
    "  openSUSE: sudo zypper install gcc pkgconf webkit2gtk3-devel librsvg-devel xdotool-devel dbus-1-devel"
}

need_node_tools() {
  command -v npm >/dev/null || apt_install nodejs npm || true
  node -e 'process.exit(Number(parseInt(process.versions.node) < 20))' 2>/dev/null ||
    fail "Node 20 or later is needed for the linters, the window's tests and the installers."
  [ tests/node_modules/.package-lock.json -nt tests/package-lock.json ] ||
    (cd tests && npm ci --no-audit --no-fund --loglevel=error >&2)
  PATH="$PWD/tests/node_modules/.bin:$PATH"
}

need_window_tools() {
  apt_install "${WINDOW_TEST_PACKAGES[@]}" && return
  local program
  for program in WebKitWebDriver xvfb-run openbox wmctrl xdotool dbus-daemon gnome-keyring-daemon weston gio sqlite3; do
    command -v "$program" >/dev/null || fail "$program is needed to test the real window. Install it, then run this again."
  done
}
