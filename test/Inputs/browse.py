"""Prints the document of a local page after its scripts have run. Usage: browse.py FILE[#ID]"""
import os
import subprocess
import sys
import tempfile

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
    subprocess.run(
        ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={profile}",
         *(["--no-sandbox"] if os.geteuid() == 0 else []),
         "--dump-dom", f"file://{os.getcwd()}/{sys.argv[1]}"],
        env={**os.environ, "HOME": profile, "DBUS_SYSTEM_BUS_ADDRESS": "disabled:"},
        check=True, timeout=120)
