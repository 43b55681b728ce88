# An invented airport. Its traffic and its human parameters are illustrative, not validated.
lambdatau: 1
airports:
  twin_field:
    source: Illustrative. The modes follow Tables 2 to 5 and 7 of NASA/CR-1999-209548.
    arrivals: traffic
    runways:
      27R: {at_nm: [0, 0.6], heading_deg: 270, missed_altitude_ft: 3000}
      27L: {at_nm: [0, -0.6], heading_deg: 270, missed_altitude_ft: 3000}
    configurations:
      - {runways: [27R, 27L], tailwind_kt: 10, crosswind_kt: 25}
    posts:
      NW: {at_nm: [-24, 22], altitude_ft: 10000, speed_kt: 250}
      NE: {at_nm: [12, 32], altitude_ft: 9000, speed_kt: 250}
      SW: {at_nm: [-24, -22], altitude_ft: 10000, speed_kt: 250}
      SE: {at_nm: [12, -32], altitude_ft: 9000, speed_kt: 250}
    paths:
      # From the west: downwind, base and final. From the east: straight to the base leg.
      # The base leg slides east by up to 14 NM, like a trombone.
      downwind_27R:
        from: NW
        runway: 27R
        points:
          - &north_downwind {at_nm: [-3, 6.5], altitude_ft: 6000, speed_kt: 220}
          - &north_base {at_nm: [11, 6.5], altitude_ft: 3000, speed_kt: 190, stretch_nm: [14, 0]}
          - &final_27R {at_nm: [11, 0.6], altitude_ft: 2000, speed_kt: 170, stretch_nm: [14, 0]}
      downwind_27L:
        from: SW
        runway: 27L
        points:
          - &south_downwind {at_nm: [-3, -6.5], altitude_ft: 6000, speed_kt: 220}
          - &south_base {at_nm: [11, -6.5], altitude_ft: 4000, speed_kt: 190, stretch_nm: [14, 0]}
          - &final_27L {at_nm: [11, -0.6], altitude_ft: 3200, speed_kt: 170, stretch_nm: [14, 0]}
      direct_27R:
        from: NE
        runway: 27R
        points:
          - &north_gate {at_nm: [11, 13], altitude_ft: 5000, speed_kt: 220, stretch_nm: [14, 0]}
          - *north_base
          - *final_27R
      direct_27L:
        from: SE
        runway: 27L
        points:
          - &south_gate {at_nm: [11, -13], altitude_ft: 5000, speed_kt: 220, stretch_nm: [14, 0]}
          - *south_base
          - *final_27L
      # The other runway, if the near one is full or lost.
      NW_27L: {from: NW, runway: 27L, points: [*north_downwind, *north_base, *final_27L]}
      SW_27R: {from: SW, runway: 27R, points: [*south_downwind, *south_base, *final_27R]}
      NE_27L: {from: NE, runway: 27L, points: [*north_gate, *north_base, *final_27L]}
      SE_27R: {from: SE, runway: 27R, points: [*south_gate, *south_base, *final_27R]}
      # After a missed approach.
      again_27R:
        from: [27R]
        runway: 27R
        points:
          - &north_climb {at_nm: [-5, 1.5], altitude_ft: 3000, speed_kt: 180}
          - &north_turn {at_nm: [-5, 6.5], altitude_ft: 3000, speed_kt: 180}
          - *north_base
          - *final_27R
      again_27L:
        from: [27L]
        runway: 27L
        points:
          - &south_climb {at_nm: [-5, -1.5], altitude_ft: 3000, speed_kt: 180}
          - &south_turn {at_nm: [-5, -6.5], altitude_ft: 4000, speed_kt: 180}
          - *south_base
          - *final_27L
      over_to_27L: {from: [27R], runway: 27L, points: [*north_climb, *north_turn, *north_base, *final_27L]}
      over_to_27R: {from: [27L], runway: 27R, points: [*south_climb, *south_turn, *south_base, *final_27R]}
    aircraft:
      heavy:
        wake_nm: {heavy: 4, large: 5, small: 6}
        classes:
          widebody: {share: 10, approach_kt: 150, slowest_kt: 170, fastest_kt: 250, turn_deg_s: 2.5}
      large:
        wake_nm: {small: 4}
        classes:
          jet: {share: 65, approach_kt: 138, slowest_kt: 160, fastest_kt: 250}
          turboprop: {share: 15, approach_kt: 125, slowest_kt: 150, fastest_kt: 240}
      small:
        classes:
          business: {share: 10, approach_kt: 115, slowest_kt: 140, fastest_kt: 230}
    equipage: {transponder: 99 %, ils: 1, waas: 1, ads_b: 50 %}
    rules: {buffer_nm: 0.5}
    states:  # in each table the first is the normal one
      weather:
        low_cloud: {ceiling_ft: 300, ceiling_sd_ft: 45, visibility_m: 1000, wind_kt: 10, wind_from_deg: 250}
      surveillance:
        full:
          error: &radar {horizontal_nm: 0.05, vertical_ft: 40}
          no_transponder: &primary {horizontal_nm: 0.15, vertical_ft: 600}
        primary_only: {error: *primary}
        secondary_only: {error: *radar, no_transponder: &reports {horizontal_nm: 0.8, vertical_ft: 600}}
        failed: {error: *reports, extra_spacing_nm: 2}
      navigation:
        normal: {position_nm: 0.2, altitude_ft: 60, speed_kt: 5, heading_deg: 2}
      pilots:
        normal: {reaction: 4 s, misses: 0.002}
        stressed: {reaction: 8 s, misses: 0.01}
      controllers:
        normal: {reaction: 2 s, misses: 0.01}
        stressed: {reaction: 4 s, misses: 0.05}
      radio:
        normal: {message: 4 s, clash: 1 s, delay: 0.3 s}
      ils:
        full: {ceiling_ft: 200, visibility_m: 550, height_sd_ft: 8}
        no_marker_or_light: {ceiling_ft: 250, visibility_m: 1200, height_sd_ft: 8}
        no_glideslope: {ceiling_ft: 400, visibility_m: 1600, height_sd_ft: 15}
        failed: {usable: false}
      waas:
        full: {ceiling_ft: 200, visibility_m: 730, height_sd_ft: 12}
        standard: {ceiling_ft: 500, visibility_m: 1600, height_sd_ft: 15}
        failed_safe: {usable: false}
        misleading: {ceiling_ft: 200, visibility_m: 730, height_bias_ft: -80, height_sd_ft: 30}
      ads_b:
        full: {}
        failed_safe: {allowed: false, works: false}
        failed_uncovered: {works: false}
    replications: {until: throughput, within: 10 %, least: 20, most: 60}
