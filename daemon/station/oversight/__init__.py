"""How the station's parts are watched: child processes under a watchdog, their health, and the view from outside."""
