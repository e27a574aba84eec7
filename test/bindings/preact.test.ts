// @vitest-environment jsdom
import * as hooks from 'espalier/preact';
import { Component, h, render } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { act } from 'preact/test-utils';
import { testHooks } from './hooks';

testHooks({
  h,
  Component,
  useLayoutEffect,
  act,
  hooks,
  render(element, container) {
    render(element, container);
    return () => render(null, container);
  },
});
