# Scanwright's settings. Every key is optional, and the values shown are the defaults unless a comment gives an example.
# To change a setting, remove the # before it and before the sections that it is in. docs/settings.md has the details.
# `systemctl reload scanwright` (or SIGHUP) applies changes; with a mistake in them, the old settings stay in force.

version: 1                  # of this file's format

device: auto                # or a name from `scanwright devices`, or part of the model's name
language: eng               # eng+deu, [eng, deu], en and auto all work
# engine: auto              # auto | classic | network
# words:                    # a file of names and terms to expect, one a line
# enhance:                  # a file made by `scanwright tune`

scan:
  resolution: 300           # the nearest that the scanner offers is used
  mode: grey                # grey | colour | auto (colour only on the pages that have some)
  source: auto              # auto (the feeder if it has paper, else the glass) | flatbed | feeder | duplex
  # paper: auto             # auto | a3 | a4 | a5 | a6 | letter | legal
  # options: {}             # the backend's own, as `scanimage -A` lists them: {brightness: 10}
  # start_timeout: 120      # seconds for finding, opening and starting the scanner
  # timeout: 30             # seconds of silence in the middle of a page

# document:
#   collect: false          # true: presses add to one document until Finish or the timeout
#   manual_duplex: false    # true: scan the fronts, turn the stack over, press again
#   review: false           # true: a document waits until somebody has looked at its pages
#   timeout: 120            # seconds after the last press or a jam until an open document is closed
#   crop: true              # to the paper
#   upright: true
#   straighten: true        # the PDF shows a skewed page level
#   drop_blank: true        # pages from the feeder only
#   split: true             # at sheets with a PATCHT barcode
#   divide: none            # none | items (each receipt or card is a page) | book (an open book is two)
#   separate: false         # true: each item is a document
#   reading_timeout: 120    # seconds; a page that takes longer is delivered as an image

output:
  folder: ~/Scans
  formats: [pdf]            # any of pdf, txt, hocr, alto, json, md, csv, jpg, png
  compression: faithful     # faithful | compact | no-symbols | original
  # name: "{date}_{time}"   # also {profile} {counter} {title} {document_date}; a / makes a subfolder
  # file_mode: 644
  # command: []             # run after each delivery, with the path as its last argument: [lp, -d, office]
  # send: []                # further destinations, by their names below
  # use_folder: true        # false, or `folder: none`, turns the drop folder off

# paperless-ngx, WebDAV, mail, or anything that rclone reaches. docs/destinations.md has each:
# {archive: {type: paperless, url: "https://paperless.example.org", token_file: paperless.token, tags: [post]}}
# destinations: {}

# notify:
#   urls: []                # any of Apprise's, such as "ntfys://ntfy.example.org/scans"
#   urls_file:              # more of them, one a line
#   events: [delivered, failed, waiting]
#   content: false          # true: with the document's title and the start of its text

# A profile holds any of the keys from `language` to `output` that are to differ:
# {photos: {scan: {mode: colour, resolution: 600}, output: {compression: original}}}
# profiles: {}

# What each button does: a profile's name, finish, cancel, undo, discard, append or ignore.
# `scanwright doctor` shows their names:
# {copy: photos, email: finish}
# buttons: {}

# usb:
#   vendor:                 # with product and serial, picks one of several scanners: 04a9
#   product:
#   serial:
#   reset: true             # reset a scanner that has stopped answering
#   button_endpoint:        # where SANE shows no button, an interrupt endpoint to read it from: 0x83
#   button_byte: 0          # the byte of each packet,
#   button_mask: 0xff       # and its bits, that mean a press

# inbox:
#   folder:                 # images and scanned PDFs put here are converted too; a sub-folder may be a profile's
#   profile: default
#   name: "{original}"
#   settle: 5               # seconds for which a file must have stopped growing
#   crop: false             # true: crop scans to the paper, and make photographed sheets flat
#   drop_blank: false
#   split: false            # true: at sheets with a PATCHT barcode

# web:
#   enabled: true
#   address: 127.0.0.1      # any other address needs a token
#   port: 8650
#   token:
#   token_file:             # instead of token
#   users: {}               # {ada: {token_file: ada.token, profiles: [ada]}}
#   hosts: []               # further names under which the page may be opened
#   upload_megabytes: 200   # at a time; 0 turns uploads off

# history: 200              # documents that the web page lists and searches

# The files and scans of delivered documents, for downloading them, adding pages and making them again.
# keep:
#   days: 7                 # 0 keeps none
#   megabytes: 2000

state_dir: ~/.local/state/scanwright
