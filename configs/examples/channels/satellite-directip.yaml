# 本部で SBD を DirectIP で受ける。allow と gateway は販売店に聞く / SBD at headquarters; your reseller gives allow and gateway
directip:
  type: satellite
  mode: directip
  listen: 0.0.0.0:10800
  allow: [192.0.2.10]
  gateway: directip.example:10800
