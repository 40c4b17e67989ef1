<?php

class Shop_Db_Exception extends Exception
{
}
