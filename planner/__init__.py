"""The Damrounds web application: one Django project and its one app."""
