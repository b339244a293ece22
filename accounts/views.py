from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.forms import SetPasswordForm
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from accounts import identity, links, staff
from accounts.audience import public
from accounts.forms import FirstAccountForm, StaffSignInForm
from accounts.models import User

staff_sign_in = public(LoginView.as_view(template_name="accounts/staff_sign_in.html", form_class=StaffSignInForm))
sign_out = public(LogoutView.as_view())


@public
def open_link(request: HttpRequest) -> HttpResponse:
    """A button spends the link, because mail scanners follow every link that they see."""
    token = request.GET.get("token", "")
    if request.method == "POST" and (email := links.spend(token)):
        identity.sign_in(request, identity.Identity(identity.Proof.EMAIL, email))
        return redirect("my_rounds")
    if not links.live(token).exists():
        return render(request, "accounts/dead_link.html", status=410)
    return render(request, "accounts/open_link.html")


@public
def set_password(request: HttpRequest) -> HttpResponse:
    number = request.GET.get("user", "")
    user = User.objects.filter(pk=number).first() if number.isdecimal() and len(number) < 18 else None
    if user is None or not default_token_generator.check_token(user, request.GET.get("token")):
        return render(request, "accounts/dead_link.html", {"for_staff": True}, status=410)
    form = SetPasswordForm(user, request.POST or None)
    if form.is_valid():
        login(request, form.save())
        messages.success(request, _("Your password is saved."))
        return redirect("dashboard")
    return render(request, "accounts/set_password.html", {"form": form, "email": user.email})


@public
def first_account(request: HttpRequest) -> HttpResponse:
    if User.objects.exists() or not constant_time_compare(request.GET.get("token", ""), staff.first_account_token()):
        return render(request, "accounts/dead_link.html", {"for_staff": True}, status=410)
    user = User(is_admin=True)
    form = FirstAccountForm(user, request.POST or None)
    if form.is_valid():
        user.email = form.cleaned_data["email"]
        login(request, form.save())
        return redirect("dashboard")
    return render(request, "accounts/set_password.html", {"form": form})
