length: 4h
region: kochi
directory:
  - {kind: headquarters, count: 1}
  - {kind: branch, count: 2, under: headquarters, standin: true}
  - {kind: municipality, count: 3, under: branch}
  - {kind: relief-hospital, count: 6, under: municipality}
gateways: [headquarters, branch, {of: [municipality, relief-hospital], share: 0.5}]
links:
  - {name: broker, type: mqtt, who: gateways}
  - {name: mail, type: email, who: all, loss: 0.01}
  - {name: satellite, type: satellite, hub: headquarters, who: branch, loss: 0.05}
  - {name: vhf, type: radio, per: branch, who: gateways, loss: 0.2}
outages:
  - {links: [broker, mail], who: {of: all, share: 0.8}, from: 0s..3m, for: 1h..3h}
  - {links: satellite, who: branch, for: 5m..20m, every: 1h}
destroyed:
  - {who: {of: municipality, count: 1}, left: 3m, at: 30m}
traffic:
  - {from: facilities, form: kochi/1, at: 5m..1h}
  - {from: facilities, form: kochi/5, count: 12, at: 5m..3h}
  - {from: headquarters, to: municipality, count: 4, text: 300, at: 5m..3h}
people: {overlook: 0.1, decline: 0.3}
