# A Nankai-trough earthquake in a fictional prefecture on the Pacific coast.
# Every place and figure is our own assumption, not a government estimate.
name: {ja: 南海トラフ地震（架空の県）, en: Nankai-trough earthquake in a fictional prefecture}
start: 2030-01-17T05:00:00+09:00
length: 72h
region: kochi

directory:
  - {kind: headquarters, count: 1, name: 架空県医療本部}
  - {kind: branch, count: 5, name: 架空支部, under: headquarters, standin: true}
  - {kind: municipality, count: 34, name: 架空市, under: branch}
  - {kind: wide-base-hospital, count: 3, name: 架空医療センター, under: headquarters}
  - {kind: base-hospital, count: 9, name: 架空拠点病院, under: branch}
  - {kind: relief-hospital, count: 100, name: 架空救護病院, under: municipality}
  - {kind: aid-station, count: 200, name: 架空救護所, under: municipality}

gateways:
  - [headquarters, branch, wide-base-hospital, base-hospital]
  - {of: municipality, share: 0.75}
  - {of: relief-hospital, share: 0.3}
# All others mail the one address that the prefecture has published.
intake: headquarters

groups:
  coast: {of: municipality, share: 0.55, beneath: true}
  inland: {of: all, not: [coast, headquarters]}
  flooded: {of: coast, share: 0.2}
  flooded-branch: {of: branch, count: 1}
  dishes: [branch, wide-base-hospital, base-hospital, {of: municipality, in: gateways, share: 0.3}]

links:
  - {name: broker, type: mqtt, who: gateways}
  - {name: mail, type: email, who: all, delay: 5s..90s, loss: 0.003}
  - {name: satellite, type: satellite, hub: headquarters, who: dishes, bitrate: 32000, loss: 0.02}
  - {name: vhf, type: radio, per: branch, who: gateways, bitrate: 1200, loss: 0.2}
  - {name: trunk, type: radio, who: [headquarters, branch, wide-base-hospital], bitrate: 1200, loss: 0.3}

outages:
  # Congestion and power cuts, within minutes.
  - {links: [broker, mail], who: {of: all, not: headquarters, share: 0.8}, from: 0s..3m, for: 1h..6h}
  - {links: [broker, mail], who: headquarters, from: 2m, for: 2h}
  # The tsunami takes the coast's cables and masts.
  - {links: [broker, mail], who: {of: coast, share: 0.85}, from: 10m..40m, for: 24h..120h}
  # Inland, landslides cut cables, and the masts' batteries run out.
  - {links: [broker, mail], who: {of: municipality, in: inland, share: 0.25, beneath: true}, from: 0s, for: 48h..120h}
  - {links: [broker, mail], who: {of: inland, share: 0.5}, from: 3h..24h, for: 12h..60h}
  - {links: [broker, mail], who: {of: all, not: headquarters, share: 0.4}, from: 0s..3h, for: 10m..1h, every: 3h}
  # Dishes must be carried out and aimed, and aftershocks and rain put them off.
  - {links: satellite, who: dishes, from: 0s, for: 15m..2h}
  - {links: satellite, who: headquarters, from: 0s, for: 20m}
  - {links: satellite, who: dishes, from: 2h..8h, for: 10m..45m, every: 6h}
  # Fallen antennas, and the trunk's hilltop repeater out of fuel.
  - {links: vhf, who: {of: gateways, share: 0.25}, from: 0s, for: 2h..24h}
  - {links: trunk, who: all, from: 10h, for: 8h}
  # Generators run dry.
  - {who: {of: gateways, not: headquarters, share: 0.3}, from: 18h..48h, for: 3h..12h}
  # A second great earthquake.
  - {links: [broker, mail], who: {of: all, share: 0.6}, from: 32h, for: 1h..5h}
  - {links: [broker, mail], who: headquarters, from: 32h, for: 3h}

destroyed:
  # Staff leave at the tsunami warning, and their gateways run on until the water comes.
  - {who: [flooded, flooded-branch], left: 3m, at: 20m..1h}
  # The second earthquake gives no warning.
  - {who: {of: [municipality, relief-hospital], not: flooded, share: 0.03}, at: 32h}

traffic:
  - {from: [relief-hospital, base-hospital, wide-base-hospital, aid-station], form: kochi/1, at: 5m..90m}
  - {from: [relief-hospital, base-hospital, wide-base-hospital], form: kochi/2, at: 2h..12h, every: 24h}
  - {from: {of: facilities, share: 0.65}, form: kochi/3, at: 4h..5h, every: 4h}
  - {from: [relief-hospital, base-hospital], form: kochi/5, count: 350, at: 15m..12h}
  - {from: [relief-hospital, base-hospital], form: kochi/5, count: 250, at: 12h..72h}
  - {from: aid-station, form: kochi/5, count: 200, at: 1h..48h}
  - {from: [municipality, branch], priority: S, text: 120, count: 100, at: 5m..72h}
  - {from: [facilities, municipality], form: kochi/4, count: 250, at: 1h..72h}
  - {from: [facilities, municipality], form: kochi/6, count: 300, at: 3h..72h}
  - {from: facilities, form: kochi/18-1, count: 250, at: 6h..72h}
  - {from: headquarters, to: [branch, municipality, base-hospital], priority: A, text: 200, count: 200, at: 10m..72h}
  - {from: headquarters, to: [branch, base-hospital], priority: S, text: 80, count: 50, at: 10m..72h}

people:
  read: {S: 1m..12m, A: 5m..70m, B: 20m..5h, C: 1h..12h}
  answer: {S: 3m..25m, A: 20m..3h, B: 1h..12h, C: 2h..24h}
  overlook: 0.1
  decline: 0.25
