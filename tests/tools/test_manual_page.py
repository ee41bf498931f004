import subprocess

from scanwright.daemon import cli
from tools.debian.manual_page import page


def test_the_manual_page_is_sound_and_has_every_command_and_option():
    line = ["groff", "-man", "-ww", "-Tutf8", "-P-cbou", "-K", "utf8"]
    shown = subprocess.run(line, input="\n".join([*page(), ""]), capture_output=True, text=True, check=True)
    assert not shown.stderr
    for name in cli.scanwright.list_commands(None):
        section = shown.stdout.partition(f"\n   {name} ")[2]
        options = [option.opts[-1] for option in cli.scanwright.get_command(None, name).params]
        assert section and all(option in section for option in options if option.startswith("-"))
