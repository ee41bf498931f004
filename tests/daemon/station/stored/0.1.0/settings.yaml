version: 1
device: auto
language: eng
scan: {resolution: 300, mode: grey, source: auto, options: {}}
output:
  folder: /srv/scans
  formats: [pdf, txt]
  name: "{counter} {title}"
profiles:
  letters: {document: {collect: true, timeout: 600}}
buttons: {scan: default, button-2: letters, "target=6": finish}
web: {enabled: false}
history: 20
state_dir: state
