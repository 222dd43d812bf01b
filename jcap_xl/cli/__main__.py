from jcap_xl.cli import main

raise SystemExit(main())
