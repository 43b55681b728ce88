lambdatau: 1
title: Terminal surveillance radar
source: NASA/CR-1999-209548

chains:
  primary:
    file: primary.ast
    modes: &radar
      whole: SERVING AND MIN(GOOD) > 0
      taken_as_up: SERVING
      down: otherwise
  secondary: {file: secondary.ast, modes: *radar}
  common:
    file: common.ast
    modes:
      whole: SERVING AND MOUNT = 1 AND SUM(SUPPLY) > 0
      taken_as_up: SERVING
      down: otherwise

capabilities:
  radar:
    description: As the report counts it
    modes:
      full: not (common.down or primary.down or secondary.down)
      primary_only: not (common.down or primary.down)
      secondary_only: not (common.down or secondary.down)
      failed: otherwise
  strictly:
    description: Every function has a working unit
    modes:
      full: common.whole and primary.whole and secondary.whole
      less: otherwise
