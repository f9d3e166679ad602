! The model of cases/cannibalism.case for AUTO. PAR(1) is e.
subroutine FUNC(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision, parameter :: c = 4.4d0, b1 = 2.5d0, b2 = 1.5d0, d = 5.2d0
  associate (x => u(1), y => u(2), z => u(3), e => par(1))
    f = [-x + y + e*x*y + x*z, b1*x - c*y - d*x*y, (b2 - x)*z]
    if (ijac == 0) return
    dfdu(1, :) = [-1 + e*y + z, 1 + e*x, x]
    dfdu(2, :) = [b1 - d*y, -c - d*x, 0d0]
    dfdu(3, :) = [-z, 0d0, b2 - x]
    if (ijac == 2) dfdp(:, 1) = [x*y, 0d0, 0d0]
  end associate
end subroutine

subroutine STPNT(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t
  par(1) = 0
  u = [1.5d0, 75d0/244, 1 - 50d0/244]
end subroutine
