lambdatau: 1
title: Long-range radar site
description: A remote site that sends search and beacon targets to its control centre.

parameters:
  travel: {value: 2 h, description: For a technician to reach the site}

components:
  mains: {failure_rate: 4 /yr, mttr: 3 h, description: Mains power}
  generator: {mtbf: 2000 h, mttr: travel + 22 h, description: Standby generator}
  antenna: {mtbf: 60000 h, mttr: travel + 10 h, description: Antenna drive}
  link: {mtbf: 9000 h, mttr: travel + 2 h, description: Microwave link}
  search: {mtbf: 400 h, mttr: travel + 3 h, count: 2, description: Search radar channel}
  beacon: {mtbf: 900 h, mttr: travel + 1 h, count: 2, description: Beacon channel}
  neighbour: {mtbf: 700 h, mttr: 5 h, description: The next site's beacon}
  out_of_reach: {probability: 0.4, description: Traffic is beyond the next site's cover}

gates:
  site_down:
    description: Nothing reaches the centre
    logic: antenna or no_link or mains and generator
  no_link: link

functions:
  search_targets:
    description: Aircraft without transponders are seen
    effect: Light aircraft vanish from the display
    lost_when: site_down or all of search
    demand: {observed: demand.csv}
    allowed_delay: 1 h
    now: {failed: ["search[2]"], next: 24 h}
  beacon_targets:
    description: Identity and height are seen
    effect: Spacing is widened, and flights are delayed
    lost_when: site_down or all of beacon
    covered_unless: out_of_reach or neighbour
    weight: 0.5
    risk: {when_critical: 0.1, traffic: 60 /h, cost: 1200 /h}

facilities:
  site:
    description: Both functions together
    allowed_per_year: 3 h

comparison:
  measures: [site.hours_per_year, beacon_targets.yearly_cost]
  discount_rate: 4 %

alternatives:
  leased_line:
    description: A leased line beside the microwave link
    cost: {initial: 10000, yearly: 9000}
    add:
      components.line: {mtbf: 3000 h, mttr: 6 h, description: Leased line}
    set:
      gates.no_link: link and line
      spares.site_stock.parts.line: {stocked: false}
  third_channel:
    description: A third search channel
    cost: {initial: 250000, yearly: 4000}
    set: {components.search.count: 3}
  resident:
    description: A technician who lives at the site
    cost: {yearly: 22000}
    set: {travel: 15 min}

sweeps:
  Travel time: {vary: travel, from: 0 h, to: 4 h, points: 9}

sensitivity: [site.hours_per_year]

spares:
  site_stock:
    description: Exchange units held at the site for a quarter
    period: 3 mo
    protection: 0.95
    parts:
      search: {unit_cost: 4000}
      beacon: {unit_cost: 2500}
      link: {unit_cost: 6000}
      antenna: {unit_cost: 30000}
      generator: {unit_cost: 1500}
      mains: {stocked: false}
      neighbour: {stocked: false}
