"""The parts of the Debian package, which tools/build-deb puts together and tools/check-deb tries."""
