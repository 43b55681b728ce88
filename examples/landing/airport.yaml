# An invented airport. Its traffic and its human parameters are illustrative, not validated.
lambdatau: 1
airports:
  twin_field:
    source: Illustrative. The states follow Tables 2 to 5 and 7 of NASA/CR-1999-209548.
    arrivals: traffic
    departures: 20 /h
    runways:  # 4,560 ft apart
      27R: {at_nm: [0, 0.375], heading_deg: 270, missed_altitude_ft: 3000}
      27L: {at_nm: [0, -0.375], heading_deg: 270, missed_altitude_ft: 3000}
    configurations:
      - {runways: [27R, 27L], tailwind_kt: 10, crosswind_kt: 25}
    posts:
      NW: {at_nm: [-24, 22], altitude_ft: 10000, speed_kt: 250, holding_levels: 4}
      NE: {at_nm: [14, 32], altitude_ft: 9000, speed_kt: 250, holding_levels: 4}
      SW: {at_nm: [-24, -22], altitude_ft: 10000, speed_kt: 250, holding_levels: 4}
      SE: {at_nm: [14, -32], altitude_ft: 9000, speed_kt: 250, holding_levels: 4}
    paths:
      # From the west: downwind, base, an intercept of 30° and final. From the east: straight to the base leg.
      # The base leg slides east by up to 14 NM, like a trombone. The left runway needs ADS-B.
      downwind_27R:
        from: NW
        runway: 27R
        points:
          - &north_downwind {at_nm: [-3, 6.5], altitude_ft: 7000, speed_kt: 220}
          - &north_base {at_nm: [13.5, 6.5], altitude_ft: 3000, speed_kt: 190, stretch_nm: [14, 0]}
          - &north_intercept {at_nm: [13.5, 1.8], altitude_ft: 2000, speed_kt: 180, stretch_nm: [14, 0]}
          - &final_27R {at_nm: [11, 0.375], altitude_ft: 2000, speed_kt: 170, stretch_nm: [14, 0]}
      downwind_27L:
        from: SW
        runway: 27L
        needs: [ads_b]
        points:
          - &south_downwind {at_nm: [-3, -6.5], altitude_ft: 7000, speed_kt: 220}
          - &south_base {at_nm: [13.5, -6.5], altitude_ft: 4000, speed_kt: 190, stretch_nm: [14, 0]}
          - &south_intercept {at_nm: [13.5, -1.8], altitude_ft: 3200, speed_kt: 180, stretch_nm: [14, 0]}
          - &final_27L {at_nm: [11, -0.375], altitude_ft: 3200, speed_kt: 170, stretch_nm: [14, 0]}
      direct_27R:
        from: NE
        runway: 27R
        points:
          - &north_gate {at_nm: [13.5, 13], altitude_ft: 5000, speed_kt: 220, stretch_nm: [14, 0]}
          - *north_base
          - *north_intercept
          - *final_27R
      direct_27L:
        from: SE
        runway: 27L
        needs: [ads_b]
        points:
          - &south_gate {at_nm: [13.5, -13], altitude_ft: 5000, speed_kt: 220, stretch_nm: [14, 0]}
          - *south_base
          - *south_intercept
          - *final_27L
      # The other runway, if the near one is full or lost.
      NW_27L:
        from: NW
        runway: 27L
        needs: [ads_b]
        points:
          - *north_downwind
          - *north_base
          - &north_across {at_nm: [13.5, 1.05], altitude_ft: 3200, speed_kt: 180, stretch_nm: [14, 0]}
          - *final_27L
      SW_27R:
        from: SW
        runway: 27R
        points:
          - *south_downwind
          - *south_base
          - &south_across {at_nm: [13.5, -1.05], altitude_ft: 2000, speed_kt: 180, stretch_nm: [14, 0]}
          - *final_27R
      NE_27L: {from: NE, runway: 27L, needs: [ads_b], points: [*north_gate, *north_base, *north_across, *final_27L]}
      SE_27R: {from: SE, runway: 27R, points: [*south_gate, *south_base, *south_across, *final_27R]}
      # After a missed approach.
      again_27R:
        from: [27R]
        runway: 27R
        points:
          - &north_climb {at_nm: [-5, 1.8], altitude_ft: 3000, speed_kt: 180}
          - &north_turn {at_nm: [-5, 6.5], altitude_ft: 3000, speed_kt: 180}
          - *north_base
          - *north_intercept
          - *final_27R
      again_27L:
        from: [27L]
        runway: 27L
        needs: [ads_b]
        points:
          - &south_climb {at_nm: [-5, -1.8], altitude_ft: 3000, speed_kt: 180}
          - &south_turn {at_nm: [-5, -6.5], altitude_ft: 4000, speed_kt: 180}
          - *south_base
          - *south_intercept
          - *final_27L
      over_to_27L:
        from: [27R]
        runway: 27L
        needs: [ads_b]
        points: [*north_climb, *north_turn, *north_base, *north_across, *final_27L]
      over_to_27R:
        from: [27L]
        runway: 27R
        points: [*south_climb, *south_turn, *south_base, *south_across, *final_27R]
    departure_paths:
      north:
        runway: 27R
        points:
          - {at_nm: [-10, 3], altitude_ft: 5000, speed_kt: 220}
          - {at_nm: [-34, 6], altitude_ft: 12000, speed_kt: 250}
      south:
        runway: 27L
        points:
          - {at_nm: [-10, -3], altitude_ft: 5000, speed_kt: 220}
          - {at_nm: [-34, -6], altitude_ft: 12000, speed_kt: 250}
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
    equipage: {transponder: 99 %}
    rules: {buffer_nm: 0.5, runway_time: 50 s, boundary_nm: 35}
    states:  # in each table the first is the normal one
      weather:
        low_cloud: {ceiling_ft: 300, ceiling_sd_ft: 35, visibility_m: 1000, wind_kt: 10, wind_from_deg: 250}
      surveillance:  # Table 3
        full:
          error: &radar {horizontal_nm: 0.05, vertical_ft: 40}
          no_transponder: &primary {horizontal_nm: 0.15, vertical_ft: 600}
        primary_only: {error: *primary}
        secondary_only: {error: *radar, no_transponder: {horizontal_nm: 0.8, vertical_ft: 600}}
        failed: {usable: false, extra_spacing_nm: 2}
      data_processing:
        normal: {}
        frozen: {frozen: true}
      navigation:
        normal: {position_nm: 0.1, altitude_ft: 60, speed_kt: 5, heading_deg: 2}
      pilots:
        normal: {reaction: 4 s, misses: 0.002}
        stressed: {reaction: 8 s, misses: 0.01}
      controllers:
        normal: {reaction: 2 s, misses: 0.01}
        stressed: {reaction: 4 s, misses: 0.05}
      radio:
        normal: {message: 4 s, clash: 1 s, delay: 0.3 s, readback: true}
        failed: {usable: false}
      control:
        normal: {}
        blunder: {blunder_deg: 30}
      ils:  # Table 5
        full: {ceiling_ft: 200, visibility_m: 550, height_sd_ft: 11, lateral_sd_ft: 25}
        no_marker: {ceiling_ft: 250, visibility_m: 1200, height_sd_ft: 11, lateral_sd_ft: 25}
        no_glideslope: {ceiling_ft: 400, visibility_m: 1600, height_sd_ft: 15, lateral_sd_ft: 25, clearance_ft: 250}
        failed: {usable: false}
      waas:  # Tables 2 and 7. An error of 7.6 m at 95 % is a deviation of 12.5 ft.
        full: {ceiling_ft: 200, visibility_m: 730, height_sd_ft: 12.5, lateral_sd_ft: 12.5}
        standard: {ceiling_ft: 500, visibility_m: 1600, height_sd_ft: 15, lateral_sd_ft: 165, clearance_ft: 250}
        failed_safe: {usable: false}
        misleading: {ceiling_ft: 200, visibility_m: 730, height_bias_ft: -80, height_sd_ft: 40, lateral_sd_ft: 100}
      ads_b:  # Table 4
        full: {}
        failed_safe: {allowed: false, works: false}
        failed_uncovered: {works: false}
    replications: {least: 20, most: 20}
