"""The arguments and help of each command. They are all read at start-up, so keep them light."""
