lambdatau: 1
components:
  localizer: {mtbf: 3000 h, mttr: 4 h}
airports:
  field:
    arrivals: 20 /h
    runways: {"27": {at_nm: [0, 0], heading_deg: 270}}
    posts: {NW: {at_nm: [-15, 15], altitude_ft: 7000, speed_kt: 230, interval: 2 min}}
    paths:
      circuit:
        from: NW
        runway: "27"
        points:
          - {at_nm: [0, 5], altitude_ft: 5000, speed_kt: 210}
          - {at_nm: [10, 5], altitude_ft: 3000, speed_kt: 180, stretch_nm: [10, 0]}
          - {at_nm: [10, 0], altitude_ft: 2500, speed_kt: 170, stretch_nm: [10, 0]}
    aircraft:
      large: {classes: {jet: {approach_kt: 140, slowest_kt: 160, fastest_kt: 250}}}
    states:
      weather: {low: {ceiling_ft: 400}}
      ils: {full: {}, failed: {usable: false}}
    replications: {least: 5, most: 5}
cases:
  usual: {}
  closed: {given: {ils: failed}}
  lost: {inject: {ils: failed}, run_for: 20 min, against: usual}
risks:
  landing:
    normal: usual
    modes:
      closed: {during: localizer}
      lost: {entering: localizer}
    approaches: 50000 /yr
