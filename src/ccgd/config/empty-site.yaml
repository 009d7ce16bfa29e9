# After a change, `ccgd validate site.yaml` lists every mistake with its line, and
# `ccgd reload site.yaml` applies it to a running gateway. Every key is in docs/site.md.
# To add plants from a list, or change them: ccgd import LIST --into site.yaml --update

name: CCGD
data: data                          # the journal and the history; relative to this file

station:
  common_address: 1
  role: {claim: 1, following: 2}    # addresses; leave out where there is one centre

# Who gives orders, the main centre first. These listen on this machine only. For the real ones,
# give the address of a network interface and either `allow` or `tls`:
#   iec104: {host: 192.0.2.10, port: 2404, allow: [192.0.2.1, 192.0.2.2]}
centres:
  - {name: CECOEL, iec104: {host: 127.0.0.1, port: 2404}}
  - {name: CECORE, iec104: {host: 127.0.0.1, port: 2405}}

# The console, at http://127.0.0.1:8080. Leave this out and no port is opened for it.
console: {host: 127.0.0.1, port: 8080}

