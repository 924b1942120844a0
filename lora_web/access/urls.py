from django.urls import path

from lora_web.access.views import sharing, users

urlpatterns = [
    path("users/", users.user_list, name="users"),
    path("users/<int:user_id>/", users.user_page, name="user"),
    path("cases/<int:case_id>/sharing/", sharing.sharing_page, name="case-sharing"),
    path("cases/<int:case_id>/sharing/<int:share_id>/remove/", sharing.unshare, name="unshare"),
]
