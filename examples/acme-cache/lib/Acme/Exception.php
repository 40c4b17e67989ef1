<?php

class Acme_Exception extends Exception
{
}
