# How often each aid and the radar fail: a short form of the examples category_one and terminal_radar.
lambdatau: 1
components:
  localizer: {mtbf: 3000 h, mttr: 4 h, count: 2, source: &report NASA/CR-1999-209548}
  glideslope: {mtbf: 2000 h, mttr: 2 h + ils_wait, count: 2, source: *report}
  markers_and_lights: {mtbf: 333 h, mttr: 3 h + ils_wait, count: 2, source: *report}
  satellite: {mtbf: 5 yr, mttr: satellite_outage, source: assumed}
  ground_station: {mtbf: 1000 h, mttr: 1 h, source: assumed}
  receiver_fault:
    probability: 2e-5
    description: A WAAS receiver has failed unnoticed by the time of its approach
    source: assumed

gates:
  no_ils_27R: localizer[1] or glideslope[1] or markers_and_lights[1]
  no_ils_27L: localizer[2] or glideslope[2] or markers_and_lights[2]
  no_waas: satellite or ground_station

chains:
  radar:
    source: assumed
    rates:
      full -> primary_only: 1 /2000 h
      primary_only -> full: 1 /2 h
      full -> failed: 1 /5000 h
      failed -> full: 1 / radar_restart
  correction:
    description: The WAAS software, which may mislead until it is noticed
    source: assumed
    rates:
      good -> wrong: 1 /2 yr
      wrong -> good: 1 / unnoticed_for
