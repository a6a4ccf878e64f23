from django.contrib.auth import views as auth_views
from django.urls import path

from planner.views.accounts import account, feed, language, people

urlpatterns = [
    path("login/", auth_views.LoginView.as_view(template_name="accounts/login.html"), name="login"),
    path("logout/", auth_views.LogoutView.as_view(), name="logout"),
    path("language/", language.language, name="language"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="password-change"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke_token, name="token-revoke"),
    path("account/feeds/<int:link_id>/revoke/", account.revoke_feed, name="feed-revoke"),
    path("feeds/<slug:key>.ics", feed.feed, name="feed"),
    path("sites/<int:site_id>/people/", people.people, name="people"),
    path("sites/<int:site_id>/people/<int:membership_id>/", people.person, name="person"),
    path("sites/<int:site_id>/people/<int:membership_id>/remove/", people.remove, name="person-remove"),
    path("sites/<int:site_id>/people/<int:membership_id>/password/", people.new_password, name="person-password"),
]
