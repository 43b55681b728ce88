# Counts and rates are those that the FAA's VICON reliability study gives in its table 4-1.
lambdatau: 1

components:
  # Shared by the whole airfield
  supply_48v: {failure_rate: 43.45 /1e6 h, repair_rate: 1 /h}
  transformer_48v: {failure_rate: 0.053 /1e6 h, repair_rate: 0.67 /h}
  breaker_48v: {failure_rate: 2 /1e6 h, repair_rate: 0.67 /h, count: 2}
  fuse_48v: {failure_rate: 0.1 /1e6 h, repair_rate: 0.67 /h, count: 2}
  supply_indicators: {failure_rate: 21.097 /1e6 h, repair_rate: 1 /h}
  supply_24v: {failure_rate: 7.358 /1e6 h, repair_rate: 1 /h}
  master_pulser: {failure_rate: 0.3 /1e6 h, repair_rate: 0.67 /h}
  intensity_switch: {failure_rate: 0.67 /1e6 h, repair_rate: 0.3 /h}
  override_switch: {failure_rate: 66.67 /1e6 h, repair_rate: 0.33 /h}

  # In the path to one runway or lamp cluster
  runway_switch: {failure_rate: 66.67 /1e6 h, repair_rate: 0.33 /h, count: 6}
  departure_switch: {failure_rate: 66.67 /1e6 h, repair_rate: 0.33 /h, count: 20}
  tower_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.33 /h, count: 20}
  tower_timer: {failure_rate: 0.79 /1e6 h, repair_rate: 0.33 /h, count: 20}
  auxiliary_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.67 /h, count: 23}
  timer_relay: {failure_rate: 0.79 /1e6 h, repair_rate: 0.5 /h, count: 21}
  power_relay: {failure_rate: 1 /1e6 h, repair_rate: 0.67 /h, count: 21}
  monitor_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.67 /h, count: 21}
  lamp: {failure_rate: 1000 /1e6 h, repair_rate: 1 /h, count: 63}
  lamp_fuse: {failure_rate: 0.1 /1e6 h, repair_rate: 1.33 /h, count: 7}
  variac: {failure_rate: 0.106 /1e6 h, repair_rate: 0.67 /h, count: 7}
  hi_lo_relay: {failure_rate: 1 /1e6 h, repair_rate: 0.67 /h, count: 7}

  # Stocked, but in no gate: radio link, automatic dimming and suppression
  auto_control_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.67 /h}
  low_control_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.67 /h}
  master_photocell: {failure_rate: 0.031 /1e6 h, repair_rate: 0.67 /h}
  master_transceiver: {failure_rate: 46.474 /1e6 h, repair_rate: 1 /h}
  remote_hardwire_selector_switch: {failure_rate: 0.011 /1e6 h, repair_rate: 0.67 /h, count: 4}
  capacitor: {failure_rate: 0.031 /1e6 h, repair_rate: 0.67 /h, count: 25}
  remote_photocell: {failure_rate: 0.031 /1e6 h, repair_rate: 0.5 /h, count: 4}
  resistor: {failure_rate: 0.016 /1e6 h, repair_rate: 0.67 /h, count: 25}
  remote_lamp_fuse: {failure_rate: 0.1 /1e6 h, repair_rate: 1.33 /h, count: 4}
  remote_power_relay: {failure_rate: 1 /1e6 h, repair_rate: 0.5 /h, count: 4}
  remote_hi_lo_relay: {failure_rate: 1 /1e6 h, repair_rate: 0.5 /h, count: 4}
  pulser_power_relay: {failure_rate: 1 /1e6 h, repair_rate: 0.67 /h, count: 4}
  remote_pulser: {failure_rate: 0.3 /1e6 h, repair_rate: 0.5 /h, count: 4}
  surge_suppressor: {failure_rate: 0.072 /1e6 h, repair_rate: 0.67 /h, count: 46}
  remote_timer_relay: {failure_rate: 0.79 /1e6 h, repair_rate: 0.5 /h, count: 4}
  remote_auxiliary_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.5 /h, count: 4}
  remote_monitor_relay: {failure_rate: 0.3 /1e6 h, repair_rate: 0.5 /h, count: 4}
  remote_variac: {failure_rate: 0.106 /1e6 h, repair_rate: 0.67 /h, count: 4}
  remote_power_switch: {failure_rate: 0.011 /1e6 h, repair_rate: 0.67 /h, count: 4}
  timer_microwave_switch: {failure_rate: 0.011 /1e6 h, repair_rate: 0.67 /h, count: 4}
  microwave_detector: {failure_rate: 50.29 /1e6 h, repair_rate: 0.4 /h, count: 4}
  remote_transceiver: {failure_rate: 46.474 /1e6 h, repair_rate: 0.67 /h, count: 4}
  diode: {failure_rate: 0.036 /1e6 h, repair_rate: 0.33 /h, count: 59}
  remote_primary_selector_switch: {failure_rate: 0.67 /1e6 h, repair_rate: 0.33 /h, count: 2}
  remote_primary_activation_switch: {failure_rate: 0.011 /1e6 h, repair_rate: 0.33 /h, count: 2}

spares:
  monthly_stock:
    description: Spares for a month of 31 days
    period: 31 d
    protection: 0.9
    daily_use: 18 h
    parts:  # these work only while a clearance is shown
      master_pulser: {daily_use: 0.6085 h}
      lamp: {daily_use: 0.029 h}
      power_relay: {daily_use: 0.029 h}
      remote_power_relay: {daily_use: 0.029 h}
      pulser_power_relay: {daily_use: 0.6085 h}
      remote_pulser: {daily_use: 0.029 h}
      timer_relay: {daily_use: 0.029 h}
      remote_timer_relay: {daily_use: 0.029 h}
      monitor_relay: {daily_use: 0.029 h}
      remote_monitor_relay: {daily_use: 0.029 h}
