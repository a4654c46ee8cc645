from cd.planner.cli import main

raise SystemExit(main())
