from cd.planner.command.cli import main

raise SystemExit(main())
