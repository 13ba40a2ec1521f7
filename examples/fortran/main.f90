! adomian-gen generate 20 --template module.tera -o adomian.f90
! gfortran adomian.f90 main.f90
program main
  use adomian
  implicit none
  real(wp) :: u(20), d(0:20), a(0:20)
  integer :: i

  ! F is exp, at u_0 = 0.
  u = [(i / 32.0_wp, i = 1, 20)]
  d = 1
  call adomian_all(u, d, a)
  print '(es24.16)', a
end program
