# shellcheck shell=bash
# Sourced by the other scripts: moves to the project's root, and installs what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.."
[ -d "$HOME/.cargo/bin" ] && PATH="$PATH:$HOME/.cargo/bin"
target=${CARGO_TARGET_DIR:-target}

RUST_VERSION=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
COMPILER_PACKAGES=(build-essential ca-certificates)
WINDOW_PACKAGES=(pkg-config libwebkit2gtk-4.1-dev libdbus-1-dev)
WINDOW_TEST_PACKAGES=(xvfb openbox wmctrl xdotool dbus gnome-keyring fonts-noto-core weston libglib2.0-bin sqlite3)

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

need_rust() {
  command -v cargo >/dev/null || fail "Rust $RUST_VERSION or later is needed. Install it with rustup, then run this again."
}

# All that the command line needs.
need_compiler() {
  need_rust
  is_linux || return 0
  apt_install "${COMPILER_PACKAGES[@]}" || command -v cc >/dev/null || fail "A C compiler is needed, such as gcc."
}

need_build_tools() {
  need_compiler
  is_linux || return 0
  apt_install "${WINDOW_PACKAGES[@]}" || pkg-config --exists webkit2gtk-4.1 dbus-1 2>/dev/null || fail \
    "pkg-config and the development files of WebKitGTK 4.1 and D-Bus are needed:" \
    "  Fedora:   sudo dnf install pkgconf webkit2gtk4.1-devel dbus-devel" \
    "  Arch:     sudo pacman -S --needed pkgconf webkit2gtk-4.1 dbus" \
    "  openSUSE: sudo zypper install pkgconf webkit2gtk3-devel dbus-1-devel"
}

# From here on, Cargo compiles the project's own crates with clippy, and any warning is an error.
# `cargo clippy` sets the same two variables, but it goes through every dependency a second time.
lint_while_compiling() {
  export RUSTC_WORKSPACE_WRAPPER=clippy-driver CLIPPY_ARGS=-Dwarnings
}

need_node() {
  command -v npm >/dev/null || apt_install nodejs npm || true
  # The page's tests need Node to recognize the files in ui as ES modules by their syntax. That came
  # with the ability to require() one, in 20.19 and 22.12.
  node -e 'process.exit(Number(!process.features.require_module))' 2>/dev/null ||
    fail "The tests and the installers need Node 20.19, or 22.12 or later. Install it, then run this again."
}

need_node_tools() {
  need_node
  [ tests/node_modules/.package-lock.json -nt tests/package-lock.json ] ||
    (cd tests && npm ci --no-audit --no-fund --loglevel=error >&2)
  PATH="$PWD/tests/node_modules/.bin:$PATH"
}

# WebKit's WebDriver has one name up to Debian 12 and Ubuntu 24.04, and another in Ubuntu 26.04.
install_webdriver() {
  command -v WebKitWebDriver >/dev/null && return
  as_root apt-get update -qq >&2
  if apt-get install --simulate webkitgtk-webdriver >/dev/null 2>&1; then
    apt_install webkitgtk-webdriver
  else
    apt_install webkit2gtk-driver
  fi
}

need_window_tools() {
  apt_install "${WINDOW_TEST_PACKAGES[@]}" && install_webdriver && return
  local program
  for program in WebKitWebDriver Xvfb openbox wmctrl xdotool dbus-daemon gnome-keyring-daemon weston gio sqlite3; do
    command -v "$program" >/dev/null || fail "$program is needed to test the real window. Install it, then run this again."
  done
}
