! The model of bench/brusselator.case for AUTO, with u and v interleaved. PAR(1) is B.
subroutine FUNC(ndim, w, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: w(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: diffusion(0:1)
  integer :: i, j, k
  diffusion = [0.008d0, 0.004d0]*(ndim/2)**2
  if (ijac > 0) dfdu = 0
  do i = 1, ndim, 2
    associate (u => w(i), v => w(i + 1), b => par(1))
      f(i:i + 1) = [2 - (b + 1)*u + u*u*v, b*u - u*u*v]
      if (ijac > 0) dfdu(i:i + 1, i:i + 1) = reshape([2*u*v - b - 1, b - 2*u*v, u*u, -u*u], [2, 2])
      if (ijac == 2) dfdp(i:i + 1, 1) = [-u, u]
    end associate
    do k = i, i + 1
      do j = k - 2, k + 2, 4
        if (j < 1 .or. j > ndim) cycle
        f(k) = f(k) + diffusion(k - i)*(w(j) - w(k))
        if (ijac == 0) cycle
        dfdu(k, j) = diffusion(k - i)
        dfdu(k, k) = dfdu(k, k) - diffusion(k - i)
      end do
    end do
  end do
end subroutine

subroutine STPNT(ndim, w, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: w(ndim), par(*)
  double precision, intent(in) :: t
  par(1) = 4
  w = 2
end subroutine
