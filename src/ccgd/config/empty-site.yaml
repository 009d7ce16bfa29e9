# $changes

name: CCGD
data: data                          # $data

station:
  common_address: 1
  role: {claim: 1, following: 2}    # $role

# $centres
#   iec104: {host: 192.0.2.10, port: 2404, allow: [192.0.2.1, 192.0.2.2]}
centres:
  - {name: CECOEL, iec104: {host: 127.0.0.1, port: 2404}}
  - {name: CECORE, iec104: {host: 127.0.0.1, port: 2405}}

# $console
console: {host: 127.0.0.1, port: 8080}
