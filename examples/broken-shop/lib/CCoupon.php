<?php

class Old_Coupon
{
    const PERCENT = 10;
}
