lambdatau: 1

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
      # The report also counts these as critical, though they are in none of our gates.
      auto_control_relay: {critical: true}
      low_control_relay: {critical: true}
      master_photocell: {critical: true}
      master_transceiver: {critical: true}
