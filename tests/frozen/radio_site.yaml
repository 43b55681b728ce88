lambdatau: 1
title: Remote radio site
description: It relays controllers' voices to aircraft. The log is generated; the rest is invented.

records: {path: outages.csv, from: 2023-01-01 00:00, to: 2024-01-01 00:00}

parameters:
  travel: {value: 2 h, description: For a technician to reach the site, source: Duty roster}

components:
  transmitter: {from_records: TX-40, count: 2}
  receiver: {from_records: RX-12, count: 2}
  link: {from_records: LINK-7, description: Microwave link to the centre}
  antenna: {mtbf: 25 yr, mttr: travel + 8 h, source: Maker's data sheet}

chains:
  power:
    description: Mains, with a generator that starts 19 times in 20
    source: Supplier's statistics and monthly start tests
    rates:
      mains -> generator: 0.95 * 4 /yr
      mains -> dark: 0.05 * 4 /yr
      generator -> mains: 1 /3 h
      generator -> dark: 1 /500 h
      dark -> mains: 1 /3 h
      dark -> generator: 1 / (travel + 1 h)

gates:
  silent:
    description: The site neither sends nor hears
    logic: no_radio or no_link or antenna or power.dark
  no_radio: all of transmitter or all of receiver
  no_link: link

functions:
  voice:
    description: Controllers can talk to aircraft in this sector
    effect: The sector is closed
    lost_when: silent
    demand: {lasts: 18 h, gap: 6 h}
    allowed_delay: 0 h

requirements:
  - voice.criticality <= 1e-4

alternatives:
  leased_line:
    description: A leased line beside the microwave link
    cost: {initial: 8000, yearly: 3600}
    add:
      components.line: {mtbf: 3000 h, mttr: 6 h, source: Carrier's offer}
    set:
      gates.no_link: link and line
      spares.shelf.parts.line: {stocked: false}
  second_link:
    description: A second microwave link
    cost: {initial: 55000, yearly: 1000}
    set: {components.link.count: 2, gates.no_link: all of link}
  third_transmitter:
    cost: {initial: 18000, yearly: 400}
    set: {components.transmitter.count: 3}
  resident:
    description: A technician who lives at the site
    cost: {yearly: 22000}
    set: {travel: 15 min}

spares:
  shelf:
    description: Exchange units held at the site for a quarter
    period: 3 mo
    protection: 0.95
    parts:
      transmitter: {unit_cost: 9000}
      receiver: {unit_cost: 4000}
      link: {unit_cost: 12000}
      antenna: {unit_cost: 3000}
